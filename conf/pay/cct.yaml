# The floors of the SNA/SNEA collective agreement 2024/25, with its clauses. docs/pay.md explains each figure.
# Amounts are reais. Any figure may be given by rank; `default` is for the ranks that are not named.
name: cct
agreement: 2024/25

fixed: {captain: 11122.70, first_officer: 5797.99, attendant: 2694.79, default: 2694.79}  # 2.2
hourly: {captain: 121.62, first_officer: 53.76, attendant: 24.32, default: 24.32}  # 3.2.8
wide_body_hourly: {captain: 140.84, default: 0}  # 3.2.8
hourly_by_fleet: {}
guarantee: "54:00"  # 3.2.7
on_call_credit: {reserve: 1, standby: 0.3333333333333333}  # 3.2.7
night_utc: ["21:00", "09:00"]  # Lei 13.475 art. 59
night_premium: 0.2  # the agreement has no rate; this is taken to be the general labour law's least
sunday_premium: 1  # 3.2.6
week: "44:00"  # 3.3.9

meal: 105.03  # 2.3
meals:  # opens, closes, share of `meal`, due on a layover
  supper: ["00:00", "01:00", 1, false]
  breakfast: ["05:00", "08:00", 0.25, false]
  lunch: ["11:00", "13:00", 1, true]
  dinner: ["19:00", "20:00", 1, true]
hotel_breakfast: "06:00"

# These are owed, but neither the law nor the agreement has a rate for them.
ground_time: 0
simulator: 0
weekly_rest: 0

# Each airline has its own.
hotel: 350
ticket: 600
own_seat: 150

floors: [fixed, hourly, sunday_premium, meal]
guesses: [night_premium, hotel, ticket, own_seat]
