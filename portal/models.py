from core.features import import_from_features

import_from_features("portal", "models")
