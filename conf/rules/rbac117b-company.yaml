# An example of an airline's own limits, none of which the law asks for. Copy it, and pass rules=ours.yaml.
defaults:
  - rbac117b
  - _self_

name: rbac117b-company

# Room for a delay.
duty_buffer: "0:30"
rest_buffer: "1:00"
connection_buffer: "0:10"

# Time away from home.
max_layover: "72:00"
max_trip: "120:00"
max_nights_away_month: 15

# Quality of life.
min_calendar_days_off: 8
max_early_duties_month: 7
