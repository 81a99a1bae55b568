"""A NETCONF server over SSH, whose datastores are validated against YANG."""

import warnings

# Importing asyncssh makes cryptography warn of DSA, which we do not use.
warnings.filterwarnings("ignore", message="DSA is deprecated", module=r"asyncssh\.")
