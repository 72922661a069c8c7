# Also instance= and whatever else judges a roster in `check`; or a run.
run: null
roster: null
history: null
flight: null
seat: null
count: 10
language: en
