"""The history of prices, demand, flows and units, with statistics and emissions (NER 3.13.4, 3.13.8, 3.13.14)."""
