out: crewsched.xlsx
