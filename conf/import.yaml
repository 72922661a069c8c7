source: null
airline: null
out: null
crew: null

start: null
end: null
fleet: []
deadheads: []

source_timezone: null
timezone: null
aircraft_class: null
complement: {captain: 1}
