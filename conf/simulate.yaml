# With a roster file and no run, also instance= and whatever else judges it in `check`.
run: null
roster: null
history: null
alternative: all
against: null
actual: null
out: null

months: 200
seed: 1
turn: 30  # minutes from a landing until the aircraft is ready
own_delay: {mean: -4, deviation: 5, short_chance: 0.25, short_minutes: 17, long_chance: 0.02, long_minutes: 70}
en_route: {mean: -4, deviation: 7}
