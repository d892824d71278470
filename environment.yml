# conda supplies Python. pip installs the rest, at the versions the book is tested with.
name: fisheries
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.14
  - pip
  - pip:
      - -c constraints.txt
      - -e .[book,lab,test,lint]
