"""Pre-dispatch: forecasts of dispatch and prices, from the bids in force (NER 3.8.20)."""
