# One island per core, the combinations that did best in the thesis first.
count: null
stj: [E3, E2, E1]
crossover: [CA-MP, CA-UP, CP-MP, CS-MP]
