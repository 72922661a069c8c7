# Lei 7.183/84 with the 2008/10 collective agreement, as in Gomes's thesis. Repealed.
# Durations and clock times are minutes; null or false switches a rule off. docs/rules.md explains each key.
name: lei7183

brief: 30
debrief: 30
min_connection: 15
min_connection_change: 30
max_connection: 240
max_connection_night: null

max_duty: 660
max_duty_all_night: 600
night_flight: ["18:00", "06:00"]
night_ground: ["18:00", "06:00"]
duty_table: null
max_duty_block: 570
max_landings: {jet: 5, turboprop: 9, piston: 9}
extra_landing: false
extra_landing_rest: 60

# The thesis asks for no rest facility, and gives its rules on nights for simple crews only.
added_crew:
  composite: {rest_class: null, duty: "14:00", block: "12:00"}
  relief: {rest_class: null, duty: "20:00", block: "15:00"}
added_crew_nights: false

rest: [[720, 720], [900, 960], [.inf, 1440]]
transfer_rest: 60
time_zone_rest: 120
late_finish: true
early_hours: false

max_work_7_days: 2640
max_work_14_days: null
max_work_month: 10560
max_block_28_days: null
max_block_month: {jet: 5100, turboprop: 6000, piston: 6000}
max_block_quarter: {jet: 13800, turboprop: 15300, piston: 16200}
max_block_year: {jet: 51000, turboprop: 56100, piston: 60000}

max_span: 8640
days_off: 8
weekend_latest_start: "00:00"
max_single_days_off: null

standby_length: [0, 720]
reserve_length: [0, 360]
max_standby_7_days: 2
max_standby_month: 8

# What a violation of each rule cites.
articles:
  crew_type: Gomes 2009, section 2.3
  max_duty: Lei 7.183 arts. 21-22
  max_duty_block: Lei 7.183 art. 29
  max_landings: Lei 7.183 art. 29
  rest: Gomes 2009, section 2.3.3
  late_finish: Lei 7.183 art. 36
  max_work_7_days: Lei 7.183 art. 23
  max_work_month: Lei 7.183 art. 23
  max_block_month: Lei 7.183 art. 30
  max_block_quarter: Lei 7.183 art. 30
  max_block_year: Lei 7.183 art. 30
  off_before_rest_ends: Gomes 2009, section 2.3.6
  off_away_from_base: Gomes 2009, section 2.3.6
  max_span: Gomes 2009, section 2.3.6
  days_off: Gomes 2009, section 2.3.6
  weekend_off: Gomes 2009, section 2.3.6
  standby_length: Gomes 2009, section 2.3.4
  max_standby_7_days: Gomes 2009, section 2.3.4
  max_standby_month: Gomes 2009, section 2.3.4
  reserve_length: Gomes 2009, section 2.3.5
