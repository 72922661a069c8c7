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

rest: [[720, 720], [900, 960], [.inf, 1440]]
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
