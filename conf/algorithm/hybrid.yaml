# The thesis's genetic algorithm with operators that scale to an airline's month. docs/tuning.md explains each figure.
name: hybrid
population: 8
crossover: true
max_duties: 20000000

# Each generation draws a figure from between the two ends of a range.
operators:
  anneal:
    _target_: crewsched.operators.Anneal
    members: [8, 48]
    temperature: [0.03, 0.8]
    rounds: [15, 30]
    may_mix_bases: true
    share: 1
  crossover:
    _target_: crewsched.operators.Crossover
    members: 48
    share: 1
  fill:
    _target_: crewsched.operators.Fill
    days: [1, 6]
    member_days: [700, 3000]
    share: 1
  follow:
    _target_: crewsched.operators.Follow
    days: [4, 31]
    member_days: [3000, 7000]
    share: 1
  mirror:
    _target_: crewsched.operators.Mirror
    members: [5, 14]
    temperature: [0.8, 3]
    rounds: [80, 200]
    share: 1
  reassign:
    _target_: crewsched.operators.Reassign
    members: [96, 256]
    passes: 30
    rounds: 15
    share: 1
  remake:
    _target_: crewsched.operators.Anneal
    members: [5, 14]
    temperature: [0.8, 3]
    rounds: [80, 200]
    may_mix_bases: false
    only_where_short: true
    share: 1
  retire:
    _target_: crewsched.operators.Retire
    members: [8, 48]
    share: 1
  window:
    _target_: crewsched.operators.Window
    days: [4, 31]
    member_days: [2200, 5000]
    share: 1

selector:
  memory: 12
  credit: 0.5

# In shares of the cost of a duty. Even the least on requests is high, or a fair aim would deny many to gain very little.
weights:
  inequity: {least: 0.008, most: 1, floor: 0.0024, packed_floor: 0, in_aims: true}
  balance: {least: 0.01, most: 3, floor: 0, packed_floor: 0, in_aims: true}
  requests_denied: {least: 1.5, most: 10, floor: 0.006, packed_floor: 0, in_aims: true}
  crew_changes: {least: 0.25, most: 2, floor: 0.1, packed_floor: 0.45, in_aims: true}
  delay_risk: {least: 0.04, most: 4, floor: 0.02, packed_floor: 0, in_aims: true}
  strain: {least: 0.02, most: 2, floor: 0.01, packed_floor: 0, in_aims: true}
  crew_used: {least: 0.2, most: 6, floor: 0, packed_floor: 0, in_aims: false}

aims:
  count: 9
  share: 0.7

construction:
  roomy: {window_days: 5, rounds: 40, share: 0.08, step_rounds: 2}
  packed: {window_days: 7, rounds: 100, share: 0.02, step_rounds: 4}
