usage:
  mandatory-flags:
    desc: None. The paper's experiment runs unless config/config.yml names another.
    flags: ""
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true
