"""The flight network, the duties in it, and the programmes that choose among them."""
