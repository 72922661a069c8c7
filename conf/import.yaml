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

# Reais for a dollar, a euro and a pound, for the per diems abroad. These are guesses: set the airline's own.
exchange: {usd: 5.5, eur: 6.4, gbp: 7.4}
