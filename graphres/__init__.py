"""Tell which author names in bibliographic records are the same person."""
