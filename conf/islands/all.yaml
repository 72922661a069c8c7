# The thesis's twelve combinations.
count: 12
stj: [E1, E2, E3]
crossover: [CS-MP, CP-MP, CA-MP, CA-UP]
