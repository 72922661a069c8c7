instance: null
