# An invented airline: three jets, based in Brasília and Recife, in a month with Easter.
name: two-bases
start: 2027-03-01
end: 2027-03-31
timezone: America/Sao_Paulo
aircraft_class: jet
open_end: true
complement: {captain: 1, first_officer: 1, attendant: 2}
pay: cct
holidays: [2027-03-26]
history: none
