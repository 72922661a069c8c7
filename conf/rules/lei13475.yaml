# Lei 13.475/2017 (RBAC 117 appendix A) with the SNA/SNEA collective agreement.
# Durations and clock times are minutes; null or false switches a rule off. docs/rules.md explains each key.
name: lei13475

brief: 30
debrief: 30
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

rest: [[720, 720], [900, 960], [.inf, 1440]]
time_zone_rest: 120
late_finish: false
early_hours: true

max_work_7_days: 2640
max_work_14_days: null
max_work_month: 10560
max_block_28_days: null
max_block_month: {jet: 4800, turboprop: 5100, piston: 6000}
max_block_quarter: null
max_block_year: {jet: 48000, turboprop: 51000, piston: 57600}

max_span: 8640
days_off: 10
weekend_latest_start: "12:00"
max_single_days_off: 2

standby_length: [180, 720]
reserve_length: [180, 360]
max_standby_7_days: null
max_standby_month: 8
