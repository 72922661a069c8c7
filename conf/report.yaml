# With a roster file and no run, also instance= and whatever else judges it in `check`.
run: null
roster: null
history: null
derive_days_off: false
out: null
language: en
