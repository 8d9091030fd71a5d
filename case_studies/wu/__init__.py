"""Wu et al. (2013): avoiding the tropical storm Nock-ten."""
