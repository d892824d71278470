"""The papers recomputed, one to a module, and the ledger that compares them."""
