# With a roster file and no run, also instance= and whatever else judges it in `check`.
run: null
alternative: recommended
roster: null
derive_days_off: false
history: null
out: null
previous: null
overwrite: false
language: null

# How the workbook's grid, the pages and the calendars name each activity.
codes:
  flight: FLT
  deadhead: DH
  "off": "OFF"
  vacation: VAC
  training: TRN
  meeting: MTG
  medical: MED
  standby: SBY
  reserve: RES
  layover: LAY
  rest: RST
  leave: LVE
