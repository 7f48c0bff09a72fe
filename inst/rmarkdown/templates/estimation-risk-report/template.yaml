name: Estimation risk report
description: >
  A risk figure from your rates, losses, prices, returns or claims triangle, how wrong it may be, and a
  capital that allows for that.
create_dir: false
