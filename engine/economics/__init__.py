"""Money, for every study: prices, and the business case of a plan."""
