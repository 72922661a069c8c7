# @package _global_
# Chapter 4 of Gomes (2009) with the parameters of its section 5.4.
algorithm:
  name: thesis
  population: 200
  mutation: 0.003
  local_search: true
  free_day: 0
  max_duties: 20000000
stop:
  generations: 50000
migration:
  size: 2
  generations: 500
