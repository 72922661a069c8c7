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

limits: {}  # the most of any objective, by its name

fairness:
  early: 4
  away: 2

stop:
  seconds: null
  generations: null
  stagnation: null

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
