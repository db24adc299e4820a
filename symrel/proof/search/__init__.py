"""The search for proofs and counterexamples. The kernel confirms whatever is found here."""
