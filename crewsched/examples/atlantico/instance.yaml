# An invented airline with one overseas route. Its timetable is weekly, and each time is on its own airport's clock.
# Flight 8800 is a partner airline's, on which crew may ride.
name: atlantico
start: 2027-03-01
end: 2027-03-31
timezone: America/Recife
times: local
open_end: true
complement: {captain: 1, first_officer: 1, attendant: 3}
rest_class: {A332: 1}
wide_bodies: [A332]
rules: rbac117b
pay: cct
history: none
