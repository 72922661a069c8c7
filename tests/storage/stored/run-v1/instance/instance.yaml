format_version: 1
name: regional-14
start: 2008-04-06
end: 2008-04-19
timezone: America/Sao_Paulo
aircraft_class: turboprop
open_end: false
complement:
  captain: 1
