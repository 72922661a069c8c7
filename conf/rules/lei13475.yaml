# Lei 13.475/2017 (RBAC 117 appendix A) with the SNA/SNEA collective agreement.
# Durations and clock times are minutes; null or false switches a rule off. docs/rules.md explains each key.
name: lei13475

brief: 30
debrief: 30
debrief_international: 45
local_clocks: true
min_connection: 15
min_connection_change: 30
max_connection: 180
max_connection_night: 120

max_duty: 540
max_duty_all_night: null
night_flight: ["18:00", "06:00"]
night_ground: ["22:00", "05:00"]
duty_table: null
max_duty_block: 480
max_landings: {jet: 4, turboprop: 6, piston: 6}
extra_landing: false
extra_landing_rest: 120

# Each added crew: the worst rest class that will do, and its limits.
added_crew:
  composite: {rest_class: 2, duty: "12:00", block: "11:00"}
  relief: {rest_class: 1, duty: "16:00", block: "14:00"}
added_crew_nights: true

rest: [[720, 720], [900, 960], [.inf, 1440]]
transfer_rest: 60
time_zone_rest: 120
late_finish: false
early_hours: true
early_reset: true
early_ride_home: true
early_duties: false

split_at_midnight: true
max_work_7_days: 2640
max_work_14_days: null
max_work_month: 10560
max_block_28_days: null
max_block_month: {jet: 4800, turboprop: 5100, piston: 6000}
max_block_quarter: null
max_block_year: {jet: 48000, turboprop: 51000, piston: 57600}
rolling_year: false

max_span: 8640
days_off: 10
weekend_latest_start: "12:00"
max_single_days_off: 2
singles_in_30_days: true
late_start_for_all: false
undefined_day: true

standby_length: [180, 720]
reserve_length: [180, 360]
max_standby_7_days: null
max_standby_month: 8

# What a violation of each rule cites.
articles:
  max_connection: agreement 3.3.13
  crew_type: Lei 13.475 arts. 16, 17 and 29; RBAC A117.11
  max_duty: Lei 13.475 arts. 36 and 39
  max_duty_block: Lei 13.475 art. 31
  max_landings: Lei 13.475 art. 31
  rest: Lei 13.475 arts. 48-49; agreement 3.3.15
  early_hours_in_a_row: Lei 13.475 art. 42
  early_hours_168: Lei 13.475 art. 42
  max_work_7_days: Lei 13.475 art. 41
  max_work_month: Lei 13.475 art. 41
  max_block_month: Lei 13.475 art. 33
  max_block_year: Lei 13.475 art. 33
  off_before_rest_ends: Lei 13.475 art. 50
  off_away_from_base: Lei 13.475 art. 50
  max_span: Lei 13.475 art. 50
  days_off: Lei 13.475 art. 51
  weekend_off: Lei 13.475 art. 51
  undefined_day: Lei 13.475 art. 26
  single_day_off: agreement 3.4.10
  max_single_days_off: agreement 3.4.10
  standby_length: Lei 13.475 art. 43
  max_standby_month: Lei 13.475 art. 43
  reserve_length: Lei 13.475 art. 44
