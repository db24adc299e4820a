"""Deciding identities between linearly recurrent sequences, binomial sums among them."""
