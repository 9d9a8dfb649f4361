"""Which inputs matter: shares of the variance, elementary effects and swings."""
