"""Importing this package registers the Gymnasium environment jspga/JobShop-v0."""

try:
    import gymnasium
except ModuleNotFoundError:
    raise ModuleNotFoundError('jspga.gym needs Gymnasium: pip install "jspga[gym]"') from None

gymnasium.register(
    "jspga/JobShop-v0",
    entry_point="jspga.gym.environments:JobShopEnv",
    vector_entry_point="jspga.gym.environments:JobShopVectorEnv",
)
