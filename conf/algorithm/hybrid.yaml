# The thesis's genetic algorithm with operators that scale to an airline's month.
name: hybrid
population: 8
max_duties: 20000000
