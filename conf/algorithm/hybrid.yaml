# The thesis's genetic algorithm with operators that scale to an airline's month.
name: hybrid
population: 8
crossover: true
max_duties: 20000000
