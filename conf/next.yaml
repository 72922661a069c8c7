# With a roster file and no run, also instance= and whatever else judges it in `check`.
run: null
alternative: recommended
roster: null
derive_days_off: false
flights: null
times: null
end: null
out: null
