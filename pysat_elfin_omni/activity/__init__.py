"""Substorm activity: AE or SME series, and the indices AE* and AE** made from them."""
