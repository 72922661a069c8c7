# RBAC 117 appendix B with the collective agreement, for airlines with an approved fatigue programme.
defaults:
  - lei13475
  - _self_

name: rbac117b

max_duty: 720
night_flight: null
night_ground: null
max_duty_block: 600
max_landings: 9
# Table B.1. Each row holds from its report time on: [duty, block] with 1-2, 3-4, 5, 6 and more operated legs.
duty_table:
  "00:00": [[540, 480], [540, 480], [540, 420], [540, 420], [540, 420]]
  "06:00": [[660, 540], [660, 540], [600, 480], [540, 480], [540, 480]]
  "07:00": [[780, 570], [720, 540], [660, 540], [600, 480], [540, 480]]
  "08:00": [[780, 600], [780, 570], [720, 540], [660, 540], [600, 480]]
  "12:00": [[720, 570], [720, 540], [660, 540], [600, 480], [540, 480]]
  "14:00": [[660, 540], [660, 540], [600, 480], [540, 480], [540, 480]]
  "16:00": [[600, 480], [600, 480], [540, 480], [540, 480], [540, 480]]
  "18:00": [[540, 480], [540, 480], [540, 420], [540, 420], [540, 420]]

max_standby_and_duty: 960

added_crew:
  composite: {rest_class: 3, duty: null, block: null}
  relief: {rest_class: 3, duty: null, block: null}
shortest_composite_leg: "6:30"
# Tables B.2 and B.3. Each row holds from its report time on: the duty of a [composite, relief] crew, for pilots with
# rest class 1, 2 and 3. The cabin has the first column with class 1 or 2, and the second with class 3.
added_crew_table:
  "00:00": [["14:00", "16:00"], ["13:00", "14:00"], ["12:00", "13:00"]]
  "06:00": [["15:00", "17:00"], ["14:00", "16:00"], ["13:00", "14:00"]]
  "07:00": [["16:00", "18:00"], ["15:00", "17:00"], ["14:00", "15:00"]]
  "14:00": [["15:00", "17:00"], ["14:00", "16:00"], ["13:00", "14:00"]]
  "18:00": [["14:00", "16:00"], ["13:00", "14:00"], ["12:00", "13:00"]]

# Table 1 of 117.5. For up to so many zones: the free time that acclimatises after going [west, east].
adaptation:
  3: ["36:00", "45:00"]
  6: ["48:00", "60:00"]
  9: ["72:00", "90:00"]
  12: ["96:00", "120:00"]

early_duties: true
late_start_for_all: true

max_work_7_days: 3600
max_work_14_days: 6000
max_block_28_days: {jet: 5400, turboprop: 5700, piston: 5760}
max_block_month: null
max_block_year: {jet: 54000, turboprop: 57000, piston: 57600}
rolling_year: true

# What a violation of each rule cites.
articles:
  crew_type: RBAC 117.3 and B117.13
  max_duty: RBAC B117.7, .9 and .13
  max_duty_block: RBAC B117.7, .9 and .13
  unacclimatised_duties: RBAC B117.9(c)
  max_landings: RBAC B117.7
  max_standby_and_duty: RBAC B117.19
  rest: RBAC B117.21 and .23
  early_hours_in_a_row: RBAC B117.29(a)
  early_hours_168: RBAC B117.29(a)
  early_duties_in_a_row: RBAC B117.29(a)
  after_four_early: RBAC B117.29(a)
  morning_after_early: RBAC B117.29(c)
  max_work_7_days: RBAC B117.27
  max_work_14_days: RBAC B117.27
  max_work_month: RBAC B117.27
  max_block_28_days: RBAC B117.25
  max_block_year: RBAC B117.25
  single_day_off: RBAC B117.23(f); agreement 3.4.10
