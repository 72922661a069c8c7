instance: regional-14
roster: null
before: null
after: null
out: run-v1
overwrite: false
language: en
initial: null
freeze_before: null
fill_empty: false
seed: 2
cores: null
alternatives: 12
stop:
  seconds: 30
  generations: null
  stagnation: null
migration:
  topology: ring
  size: 1
  seconds: 2
  generations: 10
costs:
  salary: 2000
  guaranteed_hours: 54
  extra_hour: 10
  duty_minute: 2
  reference_duty: 630
  deadhead_factor: 3
  overnight: 200
  changed_member: 3000
  changed_leg: 100
  by_rank: {}
rules:
  name: lei7183
  brief: 30
  debrief: 30
  min_connection: 15
  min_connection_change: 30
  max_connection: 240
  max_connection_night: null
  max_duty: 660
  max_duty_all_night: 600
  night_flight:
  - '18:00'
  - 06:00
  night_ground:
  - '18:00'
  - 06:00
  duty_table: null
  max_duty_block: 570
  max_landings:
    jet: 5
    turboprop: 9
    piston: 9
  extra_landing: false
  extra_landing_rest: 60
  rest:
  - - 720
    - 720
  - - 900
    - 960
  - - .inf
    - 1440
  time_zone_rest: 120
  late_finish: true
  early_hours: false
  max_work_7_days: 2640
  max_work_14_days: null
  max_work_month: 10560
  max_block_28_days: null
  max_block_month:
    jet: 5100
    turboprop: 6000
    piston: 6000
  max_block_quarter:
    jet: 13800
    turboprop: 15300
    piston: 16200
  max_block_year:
    jet: 51000
    turboprop: 56100
    piston: 60000
  max_span: 8640
  days_off: 8
  weekend_latest_start: 00:00
  max_single_days_off: null
  standby_length:
  - 0
  - 720
  reserve_length:
  - 0
  - 360
  max_standby_7_days: 2
  max_standby_month: 8
algorithm:
  name: hybrid
  population: 8
  max_duties: 20000000
islands:
  count: null
  stj:
  - E3
  - E2
  - E1
  crossover:
  - CA-MP
  - CA-UP
  - CP-MP
  - CS-MP
