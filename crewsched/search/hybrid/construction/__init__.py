"""The first roster: trips by column generation, and then members for them."""
