"""The office: start pages, the register, traders, statistics and exports."""
