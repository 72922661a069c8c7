# A benchmark, not a law: the envelope of the rosters published with data set G-2014-22
# (Kasirzadeh, Saddoune and Soumis, 2017).
defaults:
  - lei7183
  - _self_

name: gerad

brief: 0
debrief: 0
min_connection: 30
max_connection: 419

max_duty: 720
max_duty_all_night: null
night_flight: null
night_ground: null
max_duty_block: 480
max_landings: 5
added_crew: null

rest: [[.inf, 420]]
time_zone_rest: null
late_finish: false

max_work_7_days: null
max_work_month: null
max_block_month: 4680
max_block_quarter: null
max_block_year: null

days_off: 10
weekend_latest_start: null

articles: null
