run: null
alternative: recommended
out: null
overwrite: false

# How the workbook's grid and the calendars name each activity.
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
