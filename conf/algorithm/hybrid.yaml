# The thesis's genetic algorithm with operators that scale to an airline's month.
name: hybrid
population: 8
mutation: 0.003
local_search: true
max_duties: 20000000
