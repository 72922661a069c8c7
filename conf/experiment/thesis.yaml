# Section 5.4 of Gomes (2009): 240 runs of one population each. Every line is a setting, as on the command line.
instance: ma-14,ma-28
rules: lei7183
algorithm: thesis
algorithm.free_day: 1200
islands: 1
migration.topology: none
algorithm.local_search: true,false
islands.stj: E1,E2,E3
islands.crossover: CS-MP,CP-MP,CA-MP,CA-UP
seed: 1,2,3,4,5
