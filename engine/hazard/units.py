"""Units of wind speed. Inside the engine, every speed is in m/s."""

M_S_PER = {"m/s": 1.0, "km/h": 1 / 3.6, "mph": 0.44704}
M_S_PER_KNOT = 1852 / 3600
KM_PER_NAUTICAL_MILE = 1.852
# The least 1-minute sustained wind of each Saffir-Simpson category, in knots.
CATEGORY_KNOTS = {1: 64, 2: 83, 3: 96, 4: 113, 5: 137}


def speed(m_s: float, unit: str) -> str:
    return f"{m_s / M_S_PER[unit]:.0f} {unit}"


def category(sustained_m_s: float) -> str:
    reached = sum(round(sustained_m_s / M_S_PER_KNOT) >= least for least in CATEGORY_KNOTS.values())
    return f"category {reached}" if reached else "below hurricane strength"
