"""The work behind the Label page and the guarantee: whom to ask what, and what the answers prove."""
