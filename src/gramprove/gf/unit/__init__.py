"""`gf unit`: files of trees and sentences that a grammar must agree with."""
