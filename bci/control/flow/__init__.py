"""The flow controllers keep Bayesian beliefs about a player. docs/research/controller.md explains them."""
