from django import forms

from apps.network.selectors import region_ids
from apps.prudentials.credit.forms import NameField, figure

MOST_MWH = 10**7
MOST_PRICE = 10**6
MOST_VOLATILITY = 100


class RegionForm(forms.Form):
    region = NameField(label="Region", choices=lambda: [(region, region) for region in region_ids()])


class EstimateForm(RegionForm):
    consumed_mwh = figure("Consumed, MWh a day", 0, MOST_MWH, initial=0)
    sent_out_mwh = figure("Sent out, MWh a day", 0, MOST_MWH, initial=0)


class RegionChoiceForm(RegionForm):
    price = figure("Usual price, $/MWh", 1, MOST_PRICE, required=False)
    limit_volatility = figure("Volatility factor, outstandings", 1, MOST_VOLATILITY, required=False)
    margin_volatility = figure("Volatility factor, margin", 1, MOST_VOLATILITY, required=False)
    high_price = figure("Scheduled high price, $/MWh", 0, MOST_PRICE, required=False)
    low_price = figure("Scheduled low price, $/MWh", -MOST_PRICE, 0, required=False)
