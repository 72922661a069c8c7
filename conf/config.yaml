# docs/commands.md explains each key.
defaults:
  - _self_
  - rules: lei13475
  - algorithm: hybrid
  - islands: auto

instance: null
roster: null
derive_days_off: false
history: null
before: null
after: null
out: null
overwrite: false
resume: false
language: en
initial: null
freeze_before: null
fill_empty: false
next_month: timetable
on_conflict: fail
seed: 1
cores: null
alternatives: 12
pay: instance

recommend:
  within: null

worth:  # in reais, of one unit less
  inequity: 20  # for each member
  requests_denied: 500
  crew_changes: 150
  delay_risk: 125
  strain: 50

limits: {}  # the most of any objective, by its name

fairness:
  early: 4
  away: 2

delays:
  short_chance: 0.28
  short_minutes: 18
  long_chance: 0.04
  long_minutes: 79

strain:
  backward_starts: 1
  airport_swaps: 1
  broken_days_off: 1
  missing_weekends: 1
  sleepy_landings: 1

stop:
  seconds: null
  generations: null
  stagnation: null
  gap: null

migration:
  topology: ring
  size: 1
  seconds: null
  generations: 10

ray:
  address: null
  min_cpus: 1
  wait_seconds: 600

checkpoint:
  seconds: 10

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
  day_off_taken: null
  by_rank: {}
