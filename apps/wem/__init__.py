"""Western Australia's Wholesale Electricity Market, as designed from July 2019 to September 2023."""
