import { Lazy } from 'rdd-ts'
import { measurePlans } from './plans.js'

void measurePlans(Lazy.runAsync)
