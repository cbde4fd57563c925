
# To use one of these functions, add an operation whose `call` adapts it.
left-out:
