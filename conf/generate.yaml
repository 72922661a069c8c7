flights: 2500
start: "2021-04-01"
days: 30
seed: 1
complement: {captain: 1}
out: null
