"""The public functions and classes. Each runs some of the stages; ``crankscf`` itself exports them."""
