version: v2
lint:
  use: [STANDARD]
  # The messages and their Go code share one folder.
  except: [PACKAGE_DIRECTORY_MATCH]
breaking:
  use: [WIRE]
