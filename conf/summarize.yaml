run: null
out: null
