"""The loop that puts bids to a policy.

ledger   the record of a run so far, and the capacity guard
runner   the way of one bid: noise, the policy's plan, the price rule, the guard
batch    for `olp.run`: a whole instance, many bids at a time where that is possible
live     for `olp.Seller`: bids from outside, each of which can be undone if it fails
desk     opens a `Seller` that an earlier release pickled
"""
