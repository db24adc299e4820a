"""The thesis on k-within-m-consecutive-out-of-n systems, which fail when m neighbours hold k failures."""
