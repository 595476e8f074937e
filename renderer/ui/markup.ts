import { createElement, Fragment, type ReactNode } from 'react';
import { compiledMessage, type MessageCode, type ParameterName } from '../../shared/messages/message.ts';

/** Words a message whose parameters are elements, so that a translation can place them. */
export function markup<Code extends MessageCode>(
  code: Code,
  values: Record<ParameterName<Code>, ReactNode>,
): ReactNode {
  return createElement(Fragment, null, ...[compiledMessage(code).format<ReactNode>(values)].flat());
}
