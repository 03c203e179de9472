#pragma once

#include <chrono>
#include <cstddef>

// What one client may ask of the service. docs/operators.md lists these.
namespace feedermarket::service {

inline constexpr std::size_t kMostVisitorBodyBytes = 1000;
inline constexpr std::size_t kMostParticipantBodyBytes = 1'000'000;
inline constexpr std::size_t kMostOperatorBodyBytes = 16'000'000;
inline constexpr int kMostNesting = 8;
inline constexpr std::size_t kMostNameBytes = 100;

/// For each participant, and for each address that gives no valid token.
inline constexpr int kRequestsPerSecond = 50;
inline constexpr int kOperatorRequestsPerSecond = 2000;
/// The requests of this long a time may come all at once.
inline constexpr std::chrono::seconds kBurst{10};

inline constexpr std::size_t kMostConnectionsServed = 256;
inline constexpr std::size_t kMostConnectionsWaiting = 512;
/// Of one address, those that have spent over a second sending their request.
inline constexpr int kMostSlowConnections = 32;
inline constexpr std::chrono::seconds kLongestSilence{5};
inline constexpr std::chrono::seconds kLongestRequest{20};
inline constexpr std::chrono::minutes kLongestConnection{10};

inline constexpr std::chrono::hours kSignInLasts{12};

/// How often the process may end in the middle of one day's clearing before that day fails.
inline constexpr int kMostClearingTries = 3;

}  // namespace feedermarket::service
