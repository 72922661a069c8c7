run: null
out: null
language: en
